dtmc
module die
  six : bool init false;
  [] !six -> 1/6 : (six' = true) + 5/6 : true;
  [] six -> true;
endmodule
label "goal" = six;
rewards
  true : 1;
endrewards
