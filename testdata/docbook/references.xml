<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">
<book id="references">
  <title>References</title>
  <preface>
    <title>To what has no title</title>
    <para>
      <xref linkend="substep"/> <xref linkend="third"/> <xref linkend="note"/> <xref linkend="sizes"/>
      <xref linkend="labelled"/> <xref linkend="labelled" endterm="words"/> <link linkend="labelled" endterm="words"/>
    </para>
  </preface>
  <chapter>
    <title>Targets<footnote id="note"><para>In a title</para></footnote></title>
    <para>
      <emphasis id="words">these words</emphasis> <sgmltag class="endtag">p</sgmltag>
      <indexterm><primary sortas="three">3D</primary></indexterm>
      <indexterm><primary>solids</primary><seealso>3D</seealso></indexterm>
    </para>
    <procedure>
      <step><para>Open</para></step>
      <step><para>Close</para><substeps><step id="substep"><para>Gently</para></step></substeps></step>
    </procedure>
    <orderedlist numeration="loweralpha">
      <listitem><para>First</para></listitem>
      <listitem><para>Second</para><orderedlist><listitem><para>Inner</para></listitem></orderedlist></listitem>
    </orderedlist>
    <orderedlist numeration="loweralpha" continuation="continues">
      <listitem id="third"><para>Third</para></listitem>
      <listitem override="7"><para>Seventh</para></listitem>
      <listitem><para>Eighth</para></listitem>
    </orderedlist>
    <table id="sizes"><caption>Sizes</caption><tr><td>Large</td></tr></table>
    <programlistingco>
      <areaspec><area id="a1" coords="1"/><areaset id="set" coords="2"><area id="a2" coords="2"/></areaset></areaspec>
      <programlisting>run</programlisting>
      <calloutlist><callout arearefs="a2"><para>Of a set</para></callout></calloutlist>
    </programlistingco>
    <funcsynopsis><funcprototype><funcdef>int f</funcdef><paramdef>int a</paramdef><varargs/></funcprototype></funcsynopsis>
    <section id="labelled" label="X9"><title>Labelled</title><para>By its author</para></section>
  </chapter>
  <index/>
</book>
