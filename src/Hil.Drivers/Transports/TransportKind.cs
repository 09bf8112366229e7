namespace Hil.Drivers.Transports;

/// <summary>The protocol by which a resource is reached. Transcripts hold these names.</summary>
internal enum TransportKind
{
    Serial,
    Socket,
    Vxi11,
    HiSlip,
    Udp,
}
