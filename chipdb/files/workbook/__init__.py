"""XLSX workbooks, in which a cell reads as what it shows."""
