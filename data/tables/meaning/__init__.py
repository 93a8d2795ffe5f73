"""Third stage: what each column means."""
