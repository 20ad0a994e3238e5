"""Two loci with any number of events, solved over the sets of samples themselves."""
