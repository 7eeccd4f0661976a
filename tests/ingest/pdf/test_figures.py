"""Numbers around a body, with their names."""

import pytest
from pdfs import HEIGHT, Sheet

from chipdb.ingest.pdf.reader import read_pdf_layout

FIVE = ["CHRG", "GND", "BAT", "VCC", "PROG"]
SIX = ["OD", "CS", "OC", "TD", "VDD", "VSS"]


def figures(sheet):
    return read_pdf_layout("a.pdf", sheet.pdf()).figures


def names(figure):
    assert [number for number, _ in figure.names] == [str(n + 1) for n in range(len(figure.names))]
    return [name for _, name in figure.names]


def two_sides(sheet, pins, x=100, inside=False):
    """Three pins down the left, and the rest up the right, with the outer ones at the ends."""
    rows = (0, 1, 2, 2, 1, 0) if len(pins) == 6 else (0, 1, 2, 2, 0)
    for number, (name, row) in enumerate(zip(pins, rows, strict=True), 1):
        side, y = -1 if number <= 3 else 1, 200 + 18 * row
        near, far = (x + 70 + side * reach for reach in (25, 55))
        sheet.text(far if inside else near, y, str(number), align="centre")
        sheet.text(near if inside else far, y, name, align="centre")
    return sheet


@pytest.mark.parametrize("inside", [False, True])
def test_names_outside_or_inside_the_body(inside):
    (figure,) = figures(two_sides(Sheet(), FIVE, inside=inside))
    assert (names(figure), figure.place.page) == (FIVE, 1)


def test_drawings_side_by_side_keep_their_own_pins_and_captions():
    sheet = two_sides(two_sides(Sheet(), FIVE), SIX, x=280)
    sheet.text(150, 260, "SOT-23-5")
    sheet.text(330, 260, "SOT-23-6")
    five, six = sorted(figures(sheet), key=lambda figure: len(figure.names))
    assert (names(five), names(six)) == (FIVE, SIX)
    assert ("SOT-23-5" in five.caption, "SOT-23-6" in five.caption) == (True, False)


def test_four_sides_with_names_that_read_upwards():
    sheet, pins = Sheet(), ["VIN", "EN", "SW", "BST", "GND", "FB", "COMP", "SS"]
    places = [
        (-1, -0.3),
        (-1, 0.3),
        (-0.3, 1),
        (0.3, 1),
        (1, 0.3),
        (1, -0.3),
        (0.3, -1),
        (-0.3, -1),
    ]
    for number, (name, (x, y)) in enumerate(zip(pins, places, strict=True), 1):
        sheet.text(200 + 30 * x, 303 + 30 * y, str(number), align="centre")
        if abs(x) == 1:
            sheet.text(200 + 55 * x, 303 + 30 * y, name, align="centre")
        else:
            sheet.canvas.saveState()
            sheet.canvas.translate(203 + 30 * x, HEIGHT - 300 - 55 * y)
            sheet.canvas.rotate(90)
            sheet.canvas.drawCentredString(0, 0, name)
            sheet.canvas.restoreState()
    assert [names(figure) for figure in figures(sheet)] == [pins]


def test_a_pin_without_a_name_spoils_the_drawing():
    assert figures(two_sides(Sheet(), ["CHRG", "", "BAT", "VCC", "PROG"])) == []


def test_a_numbered_list_is_no_drawing():
    sheet = Sheet()
    for line in ("1 GND is the ground", "2 VIN is the input", "3 VOUT is the output"):
        sheet.line(line)
    assert figures(sheet) == []
