"""Problems, results and distributions as plain objects, and the engine's array types."""
