from polylab import Paper

paper = Paper("van-hoesel")
