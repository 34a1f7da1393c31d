"""Learning from a few gold links how to choose links, which is what `--gold` adds.

The statistical model stays as it is. A small network looks at each likely cell of a sentence pair,
and a second one looks again with the first one's answers for the cells around it.

    gold        checking that the gold fits the text
    grid        a shard's cells, and looking at their neighbours
    words       what is known of each word and pair of words, outside any sentence
    evidence    all that the run knows about a shard, and the cells worth judging
    features    the inputs of a network, for those cells
    network     a network's weights, and the kernel that applies them
    fitting     stochastic gradient descent
    classifier  the two networks together: choosing links, saving and loading
    decoder     gathering a shard's evidence, and giving it to the classifier
    learning    cross-validation, and the decision whether to keep what was learned
"""
