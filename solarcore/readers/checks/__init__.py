"""What a file means: candidates for each question, weighed in one way (`weighing`) by one table of tests (`rules`)."""
