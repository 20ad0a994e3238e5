"""The catalogue of quantities, the points that users ask about, and their exact values."""
