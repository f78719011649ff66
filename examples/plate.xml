<?xml version="1.0" encoding="UTF-8"?>
<!-- A cover plate in the XML form of ISO 14649: a hexagonal pocket and a bolt circle.
     Lengths are mm, feeds m/s and spindle speeds rev/s, negative for clockwise. -->
<iso_10303_28 version="1">
  <uos>
    <Project>
      <its_id>Cover plate</its_id>
      <its_workpieces ref="plate"/>
      <main_workplan>
        <Workplan>
          <its_id>Cover plate</its_id>
          <its_elements>
            <Machining_workingstep>
              <its_id>Mill the hexagon</its_id>
              <its_secplane ref="security-plane"/>
              <its_feature ref="hexagon"/>
              <its_operation ref="pocketing"/>
            </Machining_workingstep>
            <Machining_workingstep>
              <its_id>Drill the bolt circle</its_id>
              <its_secplane ref="security-plane"/>
              <its_feature ref="bolt-circle"/>
              <its_operation ref="drilling"/>
            </Machining_workingstep>
          </its_elements>
        </Workplan>
      </main_workplan>
    </Project>

    <Workpiece id="plate">
      <its_id>Plate</its_id>
      <its_bounding_geometry>
        <Block x="80" y="80" z="20">
          <position><Axis2_placement_3d><location><Cartesian_point coordinates="-40 -40 -20"/></location></Axis2_placement_3d></position>
        </Block>
      </its_bounding_geometry>
    </Workpiece>

    <Axis2_placement_3d id="centre"><location><Cartesian_point coordinates="0 0 0"/></location></Axis2_placement_3d>
    <Plane id="security-plane">
      <position><Axis2_placement_3d><location><Cartesian_point coordinates="0 0 20"/></location></Axis2_placement_3d></position>
    </Plane>

    <!-- Features -->
    <Closed_pocket id="hexagon">
      <its_id>Hexagon</its_id>
      <its_workpiece ref="plate"/>
      <its_operations ref="pocketing"/>
      <feature_placement ref="centre"/>
      <depth><Plane>
        <position><Axis2_placement_3d><location><Cartesian_point coordinates="0 0 -8"/></location></Axis2_placement_3d></position>
      </Plane></depth>
      <bottom_condition><Planar_pocket_bottom_condition/></bottom_condition>
      <orthogonal_radius>6</orthogonal_radius>
      <feature_boundary><Ngon_profile diameter="42" number_of_sides="6" circumscribed_or_across_flats="true"/></feature_boundary>
    </Closed_pocket>

    <Circular_pattern id="bolt-circle" angle_increment="60" number_of_feature="6" base_feature_diameter="64">
      <its_id>Bolt circle</its_id>
      <its_workpiece ref="plate"/>
      <feature_placement ref="centre"/>
      <replicate_base_feature>
        <Round_hole>
          <its_id>Tapping hole for M8</its_id>
          <its_operations ref="drilling"/>
          <feature_placement ref="centre"/>
          <depth><Plane>
            <position><Axis2_placement_3d><location><Cartesian_point coordinates="0 0 -14"/></location></Axis2_placement_3d></position>
          </Plane></depth>
          <diameter>6.8</diameter>
          <bottom_condition><Conical_hole_bottom tip_angle="118"/></bottom_condition>
        </Round_hole>
      </replicate_base_feature>
    </Circular_pattern>

    <!-- Operations -->
    <Bottom_and_side_finish_milling id="pocketing">
      <retract_plane>3</retract_plane>
      <its_tool ref="mill"/>
      <its_technology><Milling_technology feedrate="0.025" spindle="-150"/></its_technology>
      <approach><Plunge_helix radius="3" angle="8"/></approach>
      <its_machining_strategy><Contour_spiral overlap="55" cutmode="climb"/></its_machining_strategy>
      <axial_cutting_depth>4</axial_cutting_depth>
    </Bottom_and_side_finish_milling>

    <Multistep_drilling id="drilling" retract_distance="1" first_depth="7" depth_of_step="4">
      <retract_plane>3</retract_plane>
      <its_tool ref="drill"/>
      <its_technology><Milling_technology feedrate="0.01" spindle="-80"/></its_technology>
    </Multistep_drilling>

    <!-- Tools -->
    <Milling_cutting_tool id="mill" its_id="End mill 10" overall_assembly_length="35">
      <its_tool_body>
        <Endmill number_of_teeth="3" hand_of_cut="right">
          <dimension><Milling_tool_dimension diameter="10" cutting_edge_length="22"/></dimension>
        </Endmill>
      </its_tool_body>
    </Milling_cutting_tool>

    <Milling_cutting_tool id="drill" its_id="Drill 6.8" overall_assembly_length="55">
      <its_tool_body>
        <Twist_drill number_of_teeth="2" hand_of_cut="right">
          <dimension><Milling_tool_dimension diameter="6.8" tool_tip_half_angle="59" cutting_edge_length="40"/></dimension>
        </Twist_drill>
      </its_tool_body>
    </Milling_cutting_tool>
  </uos>
</iso_10303_28>
