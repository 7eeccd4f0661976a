"""A PDF in; lines and grids out, by way of glyphs, rules and phrases. Knows no electronics."""
