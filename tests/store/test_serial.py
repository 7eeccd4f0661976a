import json
from dataclasses import fields, is_dataclass

import pytest
from store.samples import full_sheet

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Row
from chipdb.core.serial import from_data, to_data


def test_the_full_sample_sets_every_field():
    """So that a new field in a record fails the round trips until it is stored."""

    def check(value):
        if isinstance(value, tuple):
            check(value[0])
        elif is_dataclass(value):
            for field in fields(value):
                assert getattr(value, field.name) != field.default, field.name
                check(getattr(value, field.name))

    check(full_sheet())


def test_round_trip_through_json():
    text = json.dumps(to_data(full_sheet()))
    assert from_data(Datasheet, json.loads(text), "x.json") == full_sheet()


def test_defaults_are_left_out_but_zero_is_not():
    assert to_data(Row(min=0.0)) == {"min": 0.0}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"min": "4.2"}, "rows[0].min: expected a finite number, found '4.2'"),
        ({"min": float("nan")}, "rows[0].min: expected a finite number"),
        ({"min": 10**400}, "rows[0].min: expected a finite number"),
        ({"min": True}, "rows[0].min: expected a finite number"),
        ({"symbol": None}, "rows[0].symbol: expected text, found nothing"),
        ({"symbl": "V"}, "rows[0]: unknown field 'symbl'. Did you mean symbol?"),
        ({"flags": ["odd"]}, "rows[0].flags[0]: expected one of needs_review, "),
        ({"place": {"box": [1, 2]}}, "rows[0].place.box: expected a list of 4"),
        ({"place": {"page": 2**40}}, "rows[0].place.page: expected a whole number"),
        ([], "rows[0]: expected a table of fields"),
    ],
)
def test_an_error_names_the_way_to_the_fault(row, message):
    with pytest.raises(ChipdbError) as error:
        from_data(Datasheet, {"document": {"sha256": "a", "name": "b"}, "rows": [row]}, "x.json")
    assert str(error.value).startswith(f"x.json: {message}")


def test_a_missing_field():
    with pytest.raises(ChipdbError, match="document: the field 'sha256' is missing"):
        from_data(Datasheet, {"document": {"name": "b"}}, "x.json")
