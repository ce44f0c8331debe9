"""What each page and table shows."""
