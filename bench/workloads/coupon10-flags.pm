dtmc
formula done = seen0 & seen1 & seen2 & seen3 & seen4 & seen5 & seen6 & seen7 & seen8 & seen9;
module coupons
  seen0 : bool init false;
  seen1 : bool init false;
  seen2 : bool init false;
  seen3 : bool init false;
  seen4 : bool init false;
  seen5 : bool init false;
  seen6 : bool init false;
  seen7 : bool init false;
  seen8 : bool init false;
  seen9 : bool init false;
  [] !done -> 1/10 : (seen0' = true)
    + 1/10 : (seen1' = true)
    + 1/10 : (seen2' = true)
    + 1/10 : (seen3' = true)
    + 1/10 : (seen4' = true)
    + 1/10 : (seen5' = true)
    + 1/10 : (seen6' = true)
    + 1/10 : (seen7' = true)
    + 1/10 : (seen8' = true)
    + 1/10 : (seen9' = true);
  [] done -> true;
endmodule
label "goal" = done;
rewards
  true : 1;
endrewards
