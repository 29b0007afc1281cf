"""The PU_* cell functions, as xlwings UDFs and as LAMBDA names."""
