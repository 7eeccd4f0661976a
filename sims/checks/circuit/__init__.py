"""Components and nets in; what each component is, resistances and supply paths out."""
