"""What a theorem is, what the search may be asked, and the record of an argument."""
