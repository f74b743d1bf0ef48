"""3D elasticity of a solid of revolution."""
