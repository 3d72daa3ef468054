"""Commands for working on a clone. They are not in the wheel."""
