"""A case in; counts of failing boards, rare rates and sensitivities out."""
