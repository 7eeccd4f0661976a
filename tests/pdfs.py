"""Small datasheets for an invented part, drawn as PDFs."""

import io

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas

pdfmetrics.registerFont(UnicodeCIDFont("STSong-Light"))

HEIGHT = 842
EDGES = (50, 210, 260, 390, 430, 470, 510, 550)
HEADER = ("Parameter", "Symbol", "Conditions", "Min", "Typ", "Max", "Unit")
ROWS = (
    ("Overcharge detection voltage", "VCU", "", "4.25", "4.30", "4.35", "V"),
    ("Operating current", "IOPE", "VDD = 3.6 V", "", "3", "6", "uA"),
    ("Over-discharge delay time", "tDL", "", "30", "", "", "ms"),
    ("Power-down current", "IPDN", "VDD = 2.0 V", "", "", "100", "nA"),
)
VALUES = [
    ("VCU", 4.25, 4.3, 4.35, "V"),
    ("IOPE", None, 3e-6, 6e-6, "A"),
    ("tDL", 0.03, None, None, "s"),
    ("IPDN", None, None, 1e-7, "A"),
]


class Sheet:
    """Draws from the top of the page down; `y` is where the next thing goes."""

    def __init__(self, heading="Electrical Characteristics", **options):
        self._file = io.BytesIO()
        self.canvas = Canvas(self._file, invariant=True, **options)
        self.text(50, 50, "ZZ1234 One-cell protector", size=16)
        self.y = 100
        self.line(heading, size=12)

    def text(self, x, y, text, size=9, font="Helvetica", align="left"):
        """`text` may be a list of pieces: a string, or (string, font, size, rise)."""
        pieces = [text] if isinstance(text, str) else text
        pieces = [(p, font, size, 0) if isinstance(p, str) else p for p in pieces]
        pieces = [(t, "STSong-Light" if max(t or " ") > "\u2e80" else f, *r) for t, f, *r in pieces]
        widths = [pdfmetrics.stringWidth(t, f, s) for t, f, s, _ in pieces]
        x -= {"left": 0, "centre": sum(widths) / 2, "right": sum(widths)}[align]
        for (piece, face, points, rise), width in zip(pieces, widths, strict=True):
            self.canvas.setFont(face, points)
            self.canvas.drawString(x, HEIGHT - y + rise, piece)
            x += width

    def line(self, text, **style):
        self.text(50, self.y + 12, text, **style)
        self.y += 20

    def across(self, y, left=EDGES[0], right=EDGES[-1]):
        self.canvas.line(left, HEIGHT - y, right, HEIGHT - y)

    def table(self, rows, edges=EDGES, across=True, down=None, align="centre"):
        """A cell of None is merged with the one above; a newline starts another line."""
        top = self.y
        for row in rows:
            lines = [cell.split("\n") if isinstance(cell, str) else [cell or ""] for cell in row]
            for at, cell in enumerate(lines):
                left, right = edges[at : at + 2]
                how = align if right - left <= 45 else "left"
                x = {"left": left + 3, "centre": (left + right) / 2, "right": right - 3}[how]
                for number, text in enumerate(cell):
                    self.text(x, self.y + 11 + 11 * number, text, align=how)
                if across and row[at] is not None:
                    self.across(self.y, left, right)
            self.y += 4 + 11 * max(map(len, lines))
        if across:
            self.across(self.y, edges[0], edges[-1])
        for x in edges if down is None else down:
            self.canvas.line(x, HEIGHT - top, x, HEIGHT - self.y)
        self.y += 10
        return self

    def new_page(self):
        self.canvas.showPage()
        self.y = 80

    def pdf(self):
        self.canvas.save()
        return self._file.getvalue()
