"""What each model takes from its part, and what it does without."""

TRAITS = {
    "protector": (
        "releases_on_load",
        "recovers_without_charger",
        "shares_overcurrent_timer",
        "overcharge_masks_overcurrent",
        "overcharge_masks_short",
        "detects_abnormal_charge",
        "charges_from_zero_volts",
        "has_several_cells",
    ),
    "charger": ("has_enable_pin", "is_switching"),
    "boost": ("is_synchronous",),
    "fet": (),
}
"""The yes-or-no facts that the models read from `Part.traits`, or from a setting."""

KINDS = {"fet": "mosfet"}
"""The kind of part that plays a role, where that is not the role's own name."""
