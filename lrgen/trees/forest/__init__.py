"""The shared packed parse forest (SPPF): counting, ranking, weighing and filtering its trees."""
