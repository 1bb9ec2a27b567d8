"""What can be worked out without random numbers."""
