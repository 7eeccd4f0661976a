"""A KiCad board or netlist in; its components and nets out. Knows no electronics."""
