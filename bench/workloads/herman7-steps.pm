dtmc
module cell0
  x0 : [0..1] init 0;
  [round] x0 = x6 -> 1/2 : (x0' = 0) + 1/2 : (x0' = 1);
  [round] x0 != x6 -> (x0' = x6);
endmodule
module cell1 = cell0 [x0 = x1, x6 = x0] endmodule
module cell2 = cell0 [x0 = x2, x6 = x1] endmodule
module cell3 = cell0 [x0 = x3, x6 = x2] endmodule
module cell4 = cell0 [x0 = x4, x6 = x3] endmodule
module cell5 = cell0 [x0 = x5, x6 = x4] endmodule
module cell6 = cell0 [x0 = x6, x6 = x5] endmodule
formula tokens = (x0 = x6 ? 1 : 0)
  + (x1 = x0 ? 1 : 0)
  + (x2 = x1 ? 1 : 0)
  + (x3 = x2 ? 1 : 0)
  + (x4 = x3 ? 1 : 0)
  + (x5 = x4 ? 1 : 0)
  + (x6 = x5 ? 1 : 0);
label "goal" = tokens <= 1;
rewards
  true : 1;
endrewards
