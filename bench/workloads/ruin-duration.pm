dtmc
module ruin
  x : [0..20] init 10;
  [] 0 < x & x < 20 -> 1/2 : (x' = x + 1) + 1/2 : (x' = x - 1);
  [] x = 0 | x = 20 -> true;
endmodule
label "goal" = x = 0 | x = 20;
rewards
  true : 1;
endrewards
