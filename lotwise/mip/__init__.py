"""The mixed-integer model of a plant, or of a part of one, and its solver."""
