"""What a sample's data can show: several questions about one genome, in one pass."""
