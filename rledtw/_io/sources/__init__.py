"""Text, workbooks, frames and Parquet as batches of columns. Only this knows the container."""
