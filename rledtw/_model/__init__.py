"""What is known of a table before it is swept, to predict times by."""
