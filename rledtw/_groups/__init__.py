"""Averages under DTW, and k-means with them."""
