dtmc
module coupons
  have : [0..10] init 0;
  [] have < 10 -> (10 - have) / 10 : (have' = have + 1) + have / 10 : true;
  [] have = 10 -> true;
endmodule
label "goal" = have = 10;
rewards
  true : 1;
endrewards
