"""From the rows of logs to their changes, and from those to samples."""
