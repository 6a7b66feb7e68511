"""A result against a reference: the measures, and their figure."""
