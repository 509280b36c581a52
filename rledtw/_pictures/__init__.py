"""The drawing behind `rledtw.plot`, from results that are already computed."""
