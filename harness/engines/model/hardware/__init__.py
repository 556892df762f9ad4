"""What an instruction costs: the pipeline, the branch predictor, the caches and the memory."""
