protocol Five-state majority
states: A B C a b
input: A B
true: B C b
predicate: B >= A
A B -> b C
A C -> A a
B C -> B b
B a -> B b
A b -> A a
C a -> C b
note: "S0→S1" "tight" e1f385e7aef5a37c
