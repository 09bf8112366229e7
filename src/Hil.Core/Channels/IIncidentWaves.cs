using System.Numerics;

namespace Hil.Core.Channels;

/// <summary>What every stream delivers to one surface at one moment, for unit transmit power.</summary>
internal interface IIncidentWaves
{
    /// <summary>Each stream's effective channel.</summary>
    /// <param name="weights">Of the elements, under the pattern.</param>
    /// <param name="leakage">What passes the elements by, for a wave of unit amplitude.</param>
    Complex[] Outputs(Complex[] weights, Complex leakage);

    /// <summary>Each stream's waves, summed at every element.</summary>
    IncidentField ToField();
}
