<?xml version="1.0" encoding="UTF-8"?>
<nesting xmlns="http://www.fe.up.pt/~esicup/nesting.xsd">
<coordinatesOrigin>up-left</coordinatesOrigin>
<problem>
<boards><piece id="board" quantity="1"><component idPolygon="p0" type="0" xOffset="0" yOffset="0"/></piece></boards>
<lot>
<piece id="wedge" quantity="3">
<orientation><enumeration angle="0"/><enumeration angle="90"/></orientation>
<component idPolygon="p1" type="0" xOffset="10" yOffset="-1"/>
</piece>
</lot>
</problem>
<polygons>
<polygon id="p0"><lines>
<segment x0="0" y0="0" x1="99" y1="0"/><segment x0="99" y0="0" x1="99" y1="8"/>
<segment x0="99" y0="8" x1="0" y1="8"/><segment x0="0" y0="8" x1="0" y1="0"/>
</lines></polygon>
<polygon id="p1"><lines>
<segment x0=" 0.0" y0="0" x1="4" y1="0"/>
<segment x0="4" y0="0" x1="0" y1="3"/>
<segment x0="0" y0="3" x1="0" y1="0"/>
</lines></polygon>
</polygons>
</nesting>
