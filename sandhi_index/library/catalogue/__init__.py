"""What is known about each work: its header's facts, as the user's catalogue corrects them."""
