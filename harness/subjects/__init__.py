"""What is measured, and the inputs that it gets."""
