from polylab import Paper

paper = Paper("zhang")
