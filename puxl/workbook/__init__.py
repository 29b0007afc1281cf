"""Workbook files: reading sheets and cells, the template, grafting sheets into a file."""
