"""All reading and writing. docs/internals.md follows a table from its file to its series."""
