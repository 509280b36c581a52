"""What repeats in a log: `motifs`."""
