"""Many runs: sweeps, comparisons, the classroom's examples and the paper's experiments."""
