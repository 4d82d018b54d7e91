using SirGpu.Kernels.Lanes;

namespace SirGpu.Kernels.Numerics;

internal static class Polynomial
{
    /// <summary>Horner's rule, with the constant term first in the list.</summary>
    public static Real At(Real x, params ReadOnlySpan<double> coefficients)
    {
        Real sum = coefficients[^1];
        for (int i = coefficients.Length - 2; i >= 0; i--)
        {
            sum = Real.Fma(sum, x, coefficients[i]);
        }

        return sum;
    }
}
