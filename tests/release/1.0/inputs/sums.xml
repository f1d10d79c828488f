<instance format="XCSP3" type="CSP">
  <variables>
    <array id="x" size="[4]"> 0..4 </array>
    <var id="free"> 1 2 </var>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
    <sum> <list> x[0] x[1] x[2] </list> <condition> (eq,6) </condition> </sum>
    <intension> lt(x[0],x[3]) </intension>
    <extension> <list> x[1] x[2] </list> <conflicts> (1,2)(2,3) </conflicts> </extension>
  </constraints>
</instance>
