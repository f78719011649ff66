<?xml version="1.0" encoding="UTF-8"?>
<iso_10303_28 version="1">
  <header>
    <signature>Version 1 of the XML form</signature>
    <File_schema><schema_identifiers>MACHINING_SCHEMA</schema_identifiers></File_schema>
  </header>
  <uos>
    <Project id="i1">
      <main_workplan ref="i2"/>
      <its_workpieces><Workpiece><its_bounding_geometry ref="block"/></Workpiece></its_workpieces>
    </Project>
    <Workplan id="i2"><its_elements ref="i3"/></Workplan>
    <Machining_workingstep id="i3"><its_feature ref="hole"/><its_operation ref="milling"/></Machining_workingstep>
    <Instance id="i4" part21="CARTESIAN_POINT('',(-10.,-10.,-10.))"/>
    <Block id="block" x="20" y="20" z="10">
      <position xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="Axis2_placement_3d"><location ref="i4"/></position>
    </Block>
    <Round_hole id="hole">
      <depth><positive_length_measure-wrapper>2</positive_length_measure-wrapper></depth>
      <diameter>12</diameter>
    </Round_hole>
    <Bottom_and_side_finish_milling id="milling">
      <its_tool>
        <Milling_cutting_tool>
          <its_tool_body><Endmill><dimension><Milling_tool_dimension diameter="8"/></dimension></Endmill></its_tool_body>
        </Milling_cutting_tool>
      </its_tool>
    </Bottom_and_side_finish_milling>
  </uos>
</iso_10303_28>
