<?xml version="1.0" encoding="UTF-8"?>
<!--
  Answers an INVITE or re-INVITE with the first codec of its offer, unless its Subject asks for something else:
    cancel          ring until a CANCEL            reject, challenge   say 488, 407
    cancel-too-late answer as the CANCEL comes     callee-bye MS       hang up after that time
    crossing-byes   send a BYE as the caller's comes
-->
<scenario name="callee">
  <label id="idle"/>
  <recv request="BYE" optional="true" next="bye"/>
  <recv request="INVITE" rrs="true">
    <action>
      <ereg search_in="hdr" header="Subject:" regexp="cancel" assign_to="rings"/>
      <ereg search_in="hdr" header="Subject:" regexp="too-late" assign_to="too_late"/>
      <ereg search_in="hdr" header="Subject:" regexp="callee-bye" assign_to="hangs_up"/>
      <ereg search_in="hdr" header="Subject:" regexp="crossing-byes" assign_to="crosses"/>
      <ereg search_in="hdr" header="Subject:" regexp="[0-9]+" assign_to="length"/>
      <ereg search_in="hdr" header="Subject:" regexp="[a-z-]+" assign_to="kind"/>
      <strcmp assign_to="order" variable="kind" value="reject"/>
      <test assign_to="rejects" variable="order" compare="equal" value="0"/>
      <strcmp assign_to="order" variable="kind" value="challenge"/>
      <test assign_to="challenges" variable="order" compare="equal" value="0"/>
      <assignstr assign_to="media" value="m=audio 6000 RTP/AVP 0 18"/>
      <ereg search_in="msg" regexp="m=[a-z]+ 6000 RTP/AVP [0-9]+([[:space:]]+a=[[:print:]]+)*" assign_to="media"/>
    </action>
  </recv>
  <nop test="rejects" next="reject">
    <action>
      <assignstr assign_to="via" value="[last_Via:]"/>
      <assignstr assign_to="cseq" value="[last_CSeq:]"/>
      <assignstr assign_to="record_route" value="[last_Record-Route:]"/>
      <log message="[timestamp] [call_id] invited"/>
    </action>
  </nop>
  <nop test="challenges" next="challenge"/>
  <nop test="rings" next="ring"/>

  <label id="answer"/>
  <nop><action><log message="[timestamp] [call_id] answers"/></action></nop>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [$via]
    From: <sip:caller@127.0.0.1>;tag=caller
    To: <sip:callee@127.0.0.1>;tag=callee
    Call-ID: [call_id]
    [$cseq]
    Contact: <sip:127.0.0.1:[local_port]>
    [$record_route]
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 127.0.0.1
    s=-
    c=IN IP4 127.0.0.1
    t=0 0
    [$media]
  ]]></send>
  <recv request="BYE" optional="true" next="bye"/>
  <recv request="ACK" test="hangs_up" next="talk"/>
  <nop next="idle"/>

  <label id="talk"/>
  <nop><action><todouble assign_to="ms" variable="length"/></action></nop>
  <pause variable="ms"/>
  <label id="hang_up"/>
  <nop><action><log message="[timestamp] [call_id] hangs-up"/></action></nop>
  <send test="crosses" next="confirm_bye"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP 127.0.0.1:[local_port];branch=z9hG4bK-[call_id]-callee
    [routes]
    From: <sip:callee@127.0.0.1>;tag=callee
    To: <sip:caller@127.0.0.1>;tag=caller
    Call-ID: [call_id]
    CSeq: 1 BYE
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <label id="hung_up"/>
  <recv response="200" timeout="1000" ontimeout="hang_up" next="idle"/>

  <label id="bye"/>
  <nop test="crosses" next="hang_up"><action><log message="[timestamp] [call_id] got-bye [last_Reason:]"/></action></nop>
  <label id="confirm_bye"/>
  <send test="crosses" next="crossed"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <nop next="idle"/>
  <label id="crossed"/>
  <nop next="hung_up">
    <action><test assign_to="crosses" variable="order" compare="equal" value="0"/></action>  <!-- sets it to false -->
  </nop>

  <label id="ring"/>
  <send retrans="1000"><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_From:]
    To: <sip:callee@127.0.0.1>;tag=callee
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <recv request="CANCEL"><action><log message="[timestamp] [call_id] got-cancel"/></action></recv>
  <send test="too_late" next="answer"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    To: <sip:callee@127.0.0.1>;tag=callee
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <send retrans="500" next="failed"><![CDATA[
    SIP/2.0 487 Request Terminated
    [$via]
    [last_From:]
    To: <sip:callee@127.0.0.1>;tag=callee
    [last_Call-ID:]
    [$cseq]
    Content-Length: 0
  ]]></send>

  <label id="challenge"/>
  <send retrans="500" next="failed"><![CDATA[
    SIP/2.0 407 Proxy Authentication Required
    [last_Via:]
    [last_From:]
    To: <sip:callee@127.0.0.1>;tag=callee
    [last_Call-ID:]
    [last_CSeq:]
    Proxy-Authenticate: Digest realm="example", nonce="1"
    Content-Length: 0
  ]]></send>

  <label id="reject"/>
  <send retrans="500"><![CDATA[
    SIP/2.0 488 Not Acceptable Here
    [last_Via:]
    [last_From:]
    To: <sip:callee@127.0.0.1>;tag=callee
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <label id="failed"/>
  <recv request="ACK" next="idle"/>
</scenario>
