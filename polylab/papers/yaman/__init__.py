from polylab import Paper

paper = Paper("yaman")
