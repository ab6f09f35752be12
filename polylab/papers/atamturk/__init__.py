from polylab import Paper

paper = Paper("atamturk")
