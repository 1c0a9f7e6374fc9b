"""Why a plant has no plan, in a planner's words."""
