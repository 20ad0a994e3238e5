"""From haplotypes to bounds on their recombinations, and to histories that explain them."""
