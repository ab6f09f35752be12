from polylab import Paper

paper = Paper("arslan")
