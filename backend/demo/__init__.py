"""A synthetic Hong Kong firm. Every name, plate and phone number in it is made up."""
