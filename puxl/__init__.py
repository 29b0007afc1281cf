"""The per-unit calculator for power engineers who work in Excel."""
