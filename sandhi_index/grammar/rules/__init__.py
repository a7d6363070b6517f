"""The sūtras, divided as the grammar divides them."""
