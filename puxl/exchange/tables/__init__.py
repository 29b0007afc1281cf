"""Adding converted columns to tables that are not puxl's template."""
