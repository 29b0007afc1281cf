"""The calculations. No files and no Excel."""
