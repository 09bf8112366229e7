namespace Hil.SimulatedDevices.Serving;

/// <summary>Where clients reach a server.</summary>
internal interface IEndpoint : IDisposable
{
    void SetPlugged(bool plugged);
}
