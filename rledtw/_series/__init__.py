"""What comes in: `Runs`, arrays, other libraries' types, times and events."""
