namespace Hil.Drivers.Transports;

/// <summary>What one device's VXI-11 link leaves for the next one to know.</summary>
internal sealed class Vxi11History
{
    /// <summary>A link was closed while the server was still working on one of its calls.</summary>
    public bool HasAbandonedCall { get; set; }
}
