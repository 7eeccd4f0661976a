"""What the chips do: protector, charger, boost converter and cell, from Part records."""
